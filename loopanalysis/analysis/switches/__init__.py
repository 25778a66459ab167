"""Sign switches under errors in known strengths (Koslicki and Novak 2017)."""
