"""What `import ninefold` gives, and what the command line is built on."""
