"""What random strengths show: stability, responses, rival models and what to measure."""
