"""From a job to an audited plan, and from a saved plan to an audited one."""
