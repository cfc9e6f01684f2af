"""Tables, sentences, figures and reports. They are made from records, and test nothing."""
