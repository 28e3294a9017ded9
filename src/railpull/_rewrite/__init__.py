"""Records a pull or a parking in the user's own yard list, and keeps the rest of the file."""
