"""UDC numbers beside a data folder: explaining them, saving them and searching inside them."""
