"""What every layer uses: kernels, stopping, chances and number formats."""
