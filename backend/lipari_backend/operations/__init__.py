"""What an operator needs: logs, metrics, readiness, quotas, retention and backups."""
