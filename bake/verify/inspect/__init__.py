"""`bake inspect` and `bake diff` of LUTs: findings in words, and a page to look at."""
