"""Report content, and its renderers."""
