"""What `reconcile` writes: its workbook, its verdict and its flat file."""
