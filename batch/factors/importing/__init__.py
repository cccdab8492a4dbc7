"""Tables as they were published, turned into editions."""
