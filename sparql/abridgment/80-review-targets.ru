# Lists for review each reference whose number was cut, was built from anything but Table 1, or
# could not be converted.
# Needs: review-list
INSERT { ?copy w:review ?kind } WHERE { ?target w:doubt ?kind . ?copy w:leadsTo ?target ; w:at ?class }
