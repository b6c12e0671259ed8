"""``--report``: one self-contained page that a reviewer could sign."""
