"""A menu file's feeds: fetch an answer, parse it into a document, and find a field in that."""
