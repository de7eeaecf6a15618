"""Users' text and files, turned into specs and data or refused with the cause."""
