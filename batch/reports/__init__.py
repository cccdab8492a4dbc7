"""What is written for people: workbooks, flat files, statements and templates."""
