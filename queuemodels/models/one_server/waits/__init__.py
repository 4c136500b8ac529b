"""The distribution of the wait, until service first starts, in a queue whose service resumes."""
