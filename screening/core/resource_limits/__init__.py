"""Running code on untrusted files in a child process, under a time and a memory cap. No Django."""
