"""Plants small faults in the code that bears money, one at a time, and reports those that no test notices."""
