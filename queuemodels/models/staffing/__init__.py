"""How many servers: Erlang B, C and A, and any finite waiting room."""
