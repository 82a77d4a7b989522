# For review: Manual notes, which are prose and need an editor.
# Needs: review-list
INSERT { ?copy w:review "manual-note" } WHERE { ?note kos:kind kos:Manual . ?copy w:copies ?note ; w:at ?class }
