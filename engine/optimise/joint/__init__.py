"""The search of plants whose blocks do not each come down to one number."""
