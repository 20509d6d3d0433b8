"""FastDiag, FastDiagP and the other reasoning on a model. Symbols follow Le et al., AAAI 2023."""
