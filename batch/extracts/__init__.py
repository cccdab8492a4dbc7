"""Members' data, from files to cells to headers to typed, validated columns."""
