# For review: each target that was cut, was built outside Table 1, or could not be converted.
# Needs: review-list
INSERT { ?copy w:review ?kind } WHERE { ?target w:doubt ?kind . ?copy w:leadsTo ?target ; w:at ?class }
