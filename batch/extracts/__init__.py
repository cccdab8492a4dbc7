"""Members' data, in the order that it is read: formats, layout, columns, cells, contents, and then members."""
