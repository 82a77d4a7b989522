# A target that is retained stays as it is.
INSERT { ?target w:becomes ?number } WHERE { ?target w:asks ?number . ?class w:abridged ?number }
