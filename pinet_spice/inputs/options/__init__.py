"""Options as people type them, put together into specs and requests."""
