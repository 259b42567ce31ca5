# The figures that ../shared/data/README.md lists, from an independent solver, to the digits that it gives.
BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    $script:WarningPreference = 'SilentlyContinue'

    function Get-InputPair([string] $Name) {
        @{
            Kernel = Get-SolaKernel (Get-SharedData $Name/kernels.fits)
            Noise  = Get-SolaNoise (Get-SharedData $Name/noise.fits)
        }
    }

    function Format-Figure([double[]] $Value, [string] $Format) {
        ($Value | ForEach-Object { $_.ToString($Format, [cultureinfo]::InvariantCulture) }) -join ' '
    }
}

Describe 'Known results' {
    It "gives the Sun's equatorial rotation from HMI's splittings" {
        $pair = Get-InputPair rotation
        $maps = 7, 14, 21, 35 | ForEach-Object { New-SolaTarget -Depth $_ -DepthFwhm $_ } |
            Invoke-SolaInversion @pair -Mu 1e-3 |
            Get-SolaMap -TravelTime (Get-SolaTravelTime (Get-SharedData rotation/splittings.fits))

        Format-Figure $maps.Mean F2 | Should -Be '457.42 460.71 463.35 465.92'
        Format-Figure $maps.Noise F3 | Should -Be '0.027 0.037 0.054 0.084'
        $maps.Unit | Select-Object -Unique | Should -Be nHz
    }

    It 'gives the misfit and noise of <Quantity>' -ForEach @(
        @{ Quantity = 'vx'; Misfit = '0.067 0.584'; Noise = '27.36 29.19' }
        @{ Quantity = 'vz'; Misfit = '0.488 0.926'; Noise = '29.66 17.57' }
    ) {
        $pair = Get-InputPair flows
        $inversions = 1, 3.5 | New-SolaTarget -Quantity $Quantity -Fwhm 15 -DepthFwhm 2 |
            Invoke-SolaInversion @pair -Mu 1e-7 -GridSize 120

        Format-Figure $inversions.RelativeMisfit F3 | Should -Be $Misfit
        Format-Figure $inversions.Noise F2 | Should -Be $Noise
        $inversions[0].LiftedWaveVectors | Should -BeGreaterThan 0
    }

    It "gives the misfit and noise of the paper's example" {
        $pair = Get-InputPair paper
        $inversion = New-SolaTarget -MatchKernel -Fwhm 20 | Invoke-SolaInversion @pair -Mu 1e-2 -GridSize 91

        Format-Figure $inversion.RelativeMisfit, $inversion.Noise F4 | Should -Be '0.0357 0.0378'
    }
}
