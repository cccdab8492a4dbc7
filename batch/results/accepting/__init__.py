"""A person's decisions to let rows through, as given with --accepted."""
