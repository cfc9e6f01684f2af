"""The experiments of Hyun, G'Sell and Tibshirani, and checks of calibration."""
