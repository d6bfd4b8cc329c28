"""Where a formula has a value and is analytic: poles, branches, signs and regions."""
