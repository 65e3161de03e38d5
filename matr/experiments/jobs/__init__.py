"""From checked studies to stored runs."""
