"""Crawl, step planning and trot."""
