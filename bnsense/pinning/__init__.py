"""The pinning observability method of Zhu et al., doi:10.1109/TAC.2021.3110165."""
