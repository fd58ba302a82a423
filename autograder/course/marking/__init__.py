"""What people mark beside the grader: their files, the queue, and the page that they work in."""
