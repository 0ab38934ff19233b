"""How well `responses` says what each treatment changed, beside a plain t-test and limma."""
