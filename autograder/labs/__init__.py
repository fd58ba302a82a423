"""One folder a lab, and `common` for what they share. No `hidden` folder reaches students."""
