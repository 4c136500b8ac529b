"""Small tools that know nothing about any model: checks, wording, decoding and CSV."""
