"""Mathematical functions, written so that loops over them are vectorised."""
