"""The page. All of it is private: programs use `dynamics`, the command line and the documented routes."""
