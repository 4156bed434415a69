"""Sending alarms and summaries out: MQTT, a webhook, e-mail."""
