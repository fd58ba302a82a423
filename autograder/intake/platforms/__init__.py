"""Each module sorts a download's files into submissions, by one platform's way of naming them."""
