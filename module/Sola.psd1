# The build fills in ModuleVersion, CmdletsToExport and FormatsToProcess.
@{
    RootModule           = 'Sola.psm1'
    ModuleVersion        = '0.0.0'
    GUID                 = 'cb70141d-e937-479d-8870-f214720036f2'
    Author               = 'The Sola developers'
    Copyright            = '(c) The Sola developers. MIT licence.'
    Description          = 'Multichannel 3D SOLA inversions of helioseismic travel times.'
    PowerShellVersion    = '7.6'
    CompatiblePSEditions = @('Core')
    CmdletsToExport      = @()
    FormatsToProcess     = @()
    FunctionsToExport    = @()
    AliasesToExport      = @()
    VariablesToExport    = @()
    PrivateData          = @{
        PSData = @{
            Tags = @('helioseismology', 'inversion', 'SOLA', 'FITS', 'Linux', 'Windows', 'MacOS')
        }
    }
}
