"""Lessons on live fits. Only `page`, `address`, `view` and `sandbox` use Streamlit."""
