"""A plan, written back into its SSIM file."""
