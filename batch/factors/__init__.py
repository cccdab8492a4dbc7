"""`factors.xlsx`: reading it into checked, dated tables, and looking after it."""
