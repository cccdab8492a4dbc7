"""What someone must do about a run's problems, and how many members and pounds each thing affects."""
