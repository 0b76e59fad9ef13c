"""What a study is: its grid, its work, its cost and its files."""
