"""A made-up payroll, against which corrections are judged. It shares only the loaded tables with the product."""
