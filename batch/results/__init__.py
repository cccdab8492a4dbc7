"""The flat table: its columns, and one chunk of it with each row's status and messages."""
