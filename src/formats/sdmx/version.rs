//! The versions of SDMX-ML, which differ in their namespaces.

/// A version of SDMX-ML.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum SdmxVersion {
    V2_1,
    V3_0,
    V3_1,
}

impl SdmxVersion {
    /// The version that a namespace belongs to. For any other namespace, the latest.
    pub fn of_namespace(namespace: &str) -> Self {
        let is_own = |version: &Self| namespace.starts_with(version.namespace_start());
        [Self::V2_1, Self::V3_0].into_iter().find(is_own).unwrap_or(Self::V3_1)
    }

    /// What the version's namespaces have in common.
    pub fn namespace_start(self) -> &'static str {
        match self {
            Self::V2_1 => "http://www.sdmx.org/resources/sdmxml/schemas/v2_1/",
            Self::V3_0 => "http://www.sdmx.org/resources/sdmxml/schemas/v3_0/",
            Self::V3_1 => "http://www.sdmx.org/resources/sdmxml/schemas/v3_1/",
        }
    }
}
