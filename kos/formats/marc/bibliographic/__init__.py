"""MARC 21 and UNIMARC bibliographic records, and the class numbers in them."""
