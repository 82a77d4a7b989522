# Lists Manual notes for review, because they are prose that only an editor can abridge.
# Needs: review-list
INSERT { ?copy w:review "manual-note" } WHERE { ?note kos:kind kos:Manual . ?copy w:copies ?note ; w:at ?class }
