"""One cell: what a host hands over, numbers and dates as text, periods and ages, single arguments."""
