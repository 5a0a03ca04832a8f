"""From results to the views that the reports render: names, lines and explanations."""
