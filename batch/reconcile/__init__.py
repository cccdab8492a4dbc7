"""Our figures against the administrator's, or against our own under other factors."""
