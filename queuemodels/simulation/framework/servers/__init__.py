"""Several servers on one queue, job by job."""
