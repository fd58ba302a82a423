"""Each module reads the students and the lab's column out of one platform's gradebook."""
