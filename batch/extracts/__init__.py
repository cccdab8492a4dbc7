"""Members' data, in the order that it is read: formats, layout, columns, cells, contents, doubts, and then members."""
