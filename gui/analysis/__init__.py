"""The tabs that compute something more in the background."""
