"""The Universal Variability Language: text → lines → documents → one model, and back."""
