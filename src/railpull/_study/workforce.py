"""The name under which the command imports the pool."""

from railpull._study.pool import Pool

Workforce = Pool
