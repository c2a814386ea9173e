"""The zip from which people install xl_nonlife without Python, a terminal, the internet or an administrator."""
