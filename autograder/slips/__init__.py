"""The small edits that may mend a slip in a student's own code. It knows no lab."""
