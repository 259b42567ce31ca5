BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    Push-Location $TestDrive

    $script:inputs = @{ Kernel = Get-SolaKernel kernels.fits; Noise = Get-SolaNoise noise.fits }
    $script:single = @{ Kernel = Get-SolaKernel kernels.fits -Include f_ew_8; Noise = $inputs.Noise }
    $script:target = New-SolaTarget -Depth 1 -Quantity vx -Fwhm 15 -DepthFwhm 2

    # The largest difference, over the largest expected magnitude.
    function Get-Difference([double[]] $Expected, [double[]] $Actual) {
        $worst, $scale = ($Expected.Count -eq $Actual.Count ? 0.0 : [double]::NaN), 0.0
        for ($i = 0; $i -lt $Expected.Count; $i++) {
            $worst, $scale = [Math]::Max($worst, [Math]::Abs($Expected[$i] - $Actual[$i])), [Math]::Max($scale, [Math]::Abs($Expected[$i]))
        }
        [double]::IsNaN($worst) ? [double]::PositiveInfinity : $worst / $scale
    }
}

AfterAll {
    Pop-Location
}

Describe 'Real-space SOLA' {
    BeforeAll {
        $script:realSpace = $inputs + @{ Method = 'RealSpace'; Shifts = 3; WarningAction = 'Ignore' }
    }

    It 'gives the Fourier method where the shifts cover the grid' {
        $fourier = $target | Invoke-SolaInversion @single -Mu 1e-7 -GridSize 41 -Tolerance 0
        $dense = $target | Invoke-SolaInversion @single -Mu 1e-7 -GridSize 41 -Method RealSpace -Shifts 20
        Get-Difference $fourier.Weights.ToArray() $dense.Weights.ToArray() | Should -BeLessThan 1e-9
        Get-Difference $fourier.Misfit $dense.Misfit | Should -BeLessThan 1e-9
        Get-Difference $fourier.Noise $dense.Noise | Should -BeLessThan 1e-9
    }

    It "does so for the paper's 8281 unknowns" {
        $paper = @{ Kernel = Get-SolaKernel (Get-SharedData paper/kernels.fits); Noise = Get-SolaNoise (Get-SharedData paper/noise.fits); Mu = 1e-2; GridSize = 91 }
        $fourier = New-SolaTarget -MatchKernel -Fwhm 20 | Invoke-SolaInversion @paper -Tolerance 0
        $dense = New-SolaTarget -MatchKernel -Fwhm 20 | Invoke-SolaInversion @paper -Method RealSpace -Shifts 45
        [Math]::Round($dense.RelativeMisfit, 4), [Math]::Round($dense.Noise, 4) | Should -Be 0.0357, 0.0378
        Get-Difference $fourier.Weights.ToArray() $dense.Weights.ToArray() | Should -BeLessThan 1e-9
    }

    It 'has weights only within its shifts, whose maps have the noise that it reports' {
        $inversion = $target | Invoke-SolaInversion @realSpace -Mu 1e-7
        $inversion.Weights.Slice(1).ToArray() -ne 0 | Should -HaveCount 49
        $map = $inversion | Get-SolaMap (New-SolaTravelTime $inputs.Kernel -Noise $inputs.Noise -Seed 1 -Size 384) -Periodic
        $map.Noise | Should -Be $inversion.Noise
        Get-Difference $map.Noise $map.Scatter | Should -BeLessThan 0.05
    }

    It 'traces an L-curve whose points, noise levels and corner can be solved again' {
        $curve = $target | Measure-SolaLCurve @realSpace
        $corner = $curve | Where-Object IsCorner
        $corner | Should -HaveCount 1
        $curve.Noise | Should -Be ($curve.Noise | Sort-Object -Descending)
        $curve.Misfit | Should -Be ($curve.Misfit | Sort-Object)

        $again = $corner | Invoke-SolaInversion -WarningAction Ignore
        $again.Settings.Method, $again.Settings.Shifts | Should -Be RealSpace, 3
        Get-Difference $corner.Noise $again.Noise | Should -BeLessThan 1e-9
        Get-Difference $corner.Mu ($target | Invoke-SolaInversion @realSpace -NoiseLevel $corner.Noise).Mu | Should -BeLessThan 1e-3
        $mu = ($target | Invoke-SolaInversion @realSpace).Mu
        [Math]::Abs([Math]::Log($mu / $corner.Mu)) | Should -BeLessThan ([Math]::Log($curve[1].Mu / $curve[0].Mu))
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'a size that cannot fit'; Option = @{ Shifts = 300; Mu = 1 }; Id = 'OutOfMemory'; Words = '*4334412 x 4334412*need *GB*-Method Fourier*' }
        @{ Case = 'a size over the limit'; Option = @{ Shifts = 10; Mu = 1; MemoryLimit = 100MB }; Id = 'OutOfMemory'; Words = '*need *MB*100MB*-Shifts ? or less*' }
        @{ Case = 'to guess the shifts'; Option = @{ Mu = 1 }; Id = 'BadShifts'; Words = '*needs -Shifts*' }
        @{ Case = 'a noise level out of reach'; Option = @{ Shifts = 1; NoiseLevel = 1e-3 }; Id = 'NoiseLevelOutOfReach'; Words = '*ranges from * m/s*' }
    ) {
        { $target | Invoke-SolaInversion @inputs -Method RealSpace @Option } | Should -Throw $Words -ErrorId "$Id,*"
    }

    It 'stops on Ctrl+C in the middle of the factorisation' {
        $shell = [powershell]::Create().AddScript({
                param([string] $Module, [psobject] $Target, [hashtable] $Option)
                Import-Module $Module
                $Target | Measure-SolaLCurve @Option -Method RealSpace -Shifts 45
            }).AddArgument((Get-RepositoryPath out/Sola)).AddArgument($target).AddArgument($single)
        try {
            $running = $shell.BeginInvoke()
            while (-not $running.IsCompleted -and 'Factorising the matrix' -notin $shell.Streams.Progress.ReadAll().StatusDescription) {
                Start-Sleep -Milliseconds 20
            }
            $shell.Stop()
            $shell.InvocationStateInfo.State | Should -Be Stopped
            $shell.Streams.Error | Should -BeNullOrEmpty
        }
        finally {
            $shell.Dispose()
        }
    }
}

Describe 'Least squares' {
    BeforeAll {
        $script:tau = Get-SolaTravelTime tau.fits
        $script:shallow = $inputs + @{ Quantity = 'vx'; Depth = 1 }
    }

    It 'gives the closed form for one measurement of one number' {
        $one = @{ Kernel = New-SolaKernel -Values 2 -Height 0 -Quantity vx -PixelSize 1; Noise = New-SolaNoise -Values @(3) -PixelSize 1 }
        $map = Invoke-SolaRlsInversion @one -Mu 0.5 -TravelTime (New-SolaTravelTime -Values 7 -PixelSize 1)

        # (7 - 2 q)^2 / 9 + 0.5 q^2 is least at q = 7 w, with w = 2 / 8.5.
        Get-Difference ((14 / 8.5), (6 / 8.5), (4 / 8.5)) $map.Mean, $map.Noise, ($map.Inversion | Get-SolaAveragingKernel).Values.ToArray()[0] | Should -BeLessThan 1e-12
    }

    It 'maps every quantity in every layer, from the top down' {
        $maps = Invoke-SolaRlsInversion @inputs -TravelTime $tau -Mu 1e-6 -WarningAction Ignore
        $maps.Quantity | Should -Be (('vx', 'vy', 'vz') * 16)
        $maps.Depth | Select-Object -Unique | Should -Be ($inputs.Kernel.Heights | ForEach-Object { 0 - $_ } | Sort-Object)
    }

    It 'gives inversions that make the same maps later, also from disk' {
        $direct = Invoke-SolaRlsInversion @shallow -TravelTime $tau -Periodic -Mu 1e-6 -DepthSmoothing 2
        Invoke-SolaRlsInversion @shallow -Mu 1e-6 -DepthSmoothing 2 | Export-SolaData rls.fits
        $saved = Import-SolaData rls.fits
        $saved.Settings.Method, $saved.Settings.DepthSmoothing | Should -Be LeastSquares, 2
        Get-Difference $direct.Values.ToArray() ($saved | Get-SolaMap $tau -Periodic).Values.ToArray() | Should -BeLessThan 1e-12
        Get-Difference ($direct.Inversion | Get-SolaAveragingKernel).Values.ToArray() ($saved | Get-SolaAveragingKernel -Kernel $inputs.Kernel).Values.ToArray() |
            Should -BeLessThan 1e-12
    }

    It 'predicts the scatter of maps of noise' {
        $quiet = New-SolaTravelTime $inputs.Kernel -Noise $inputs.Noise -Seed 2 -Size 270
        $maps = Invoke-SolaRlsInversion @inputs -TravelTime $quiet -Periodic -GridSize 270 -Mu 1e-6 -Depth 1, 4 -DepthSmoothing 2
        $maps | Should -HaveCount 6
        $maps | ForEach-Object { Get-Difference $_.Noise $_.Scatter } | Should -BeLessThan 0.03
    }

    It 'sees a uniform flow through the integral of its averaging kernel' {
        $map = Invoke-SolaRlsInversion @shallow -TravelTime (New-SolaTravelTime $inputs.Kernel -UniformFlow 100 -Size 64) -Mu 1e-6
        $averaging, $z = ($map.Inversion | Get-SolaAveragingKernel).Values.Slice(0), $inputs.Kernel.Heights
        $integral = 0..15 | ForEach-Object {
            [Linq.Enumerable]::Sum($averaging.Slice($_).ToArray()) * [Math]::Abs($z[[Math]::Min($_ + 1, 15)] - $z[[Math]::Max($_ - 1, 0)]) / 2
        } | Measure-Object -Sum
        $map.Mean | Should -BeGreaterThan 0
        Get-Difference (100 * $integral.Sum * $map.PixelSize * $map.PixelSize) $map.Mean | Should -BeLessThan 1e-9
    }

    It 'trades resolution for noise by damping and by smoothing' {
        $plain, $damped, $deep, $wide = @{ Mu = 1e-6 }, @{ Mu = 1e-4 }, @{ Mu = 1e-6; DepthSmoothing = 5 }, @{ Mu = 1e-6; HorizontalSmoothing = 10 } |
            ForEach-Object { Invoke-SolaRlsInversion @shallow @_ }
        $damped.Noise, $deep.Noise, $wide.Noise | Should -BeLessThan $plain.Noise
        $wide.ReachedFwhm | Should -BeGreaterThan $plain.ReachedFwhm
        $deep.ReachedDepthFwhm | Should -BeGreaterThan $plain.ReachedDepthFwhm
    }

    It 'warns of noise that a cut covariance lets into the maps, and the remedy that it names works' {
        $flows = @{ Kernel = Get-SolaKernel (Get-SharedData flows/kernels.fits); Noise = Get-SolaNoise (Get-SharedData flows/noise.fits) }
        $option = $flows + @{ TravelTime = New-SolaTravelTime $flows.Kernel -UniformFlow 1 -Size 64; Mu = 1e-6; Quantity = 'vz'; Depth = 3; WarningAction = 'SilentlyContinue' }
        $spread = Invoke-SolaRlsInversion @option -WarningVariable warnings
        $warnings | Should -BeLike '*-SpreadWeight*'
        $compact = Invoke-SolaRlsInversion @option -SpreadWeight (1e-6 * $flows.Noise.Values[0, 0, 27, 27]) -WarningVariable warnings
        $warnings | Should -BeNullOrEmpty
        $compact.Noise | Should -BeLessThan ($spread.Noise / 1.5)
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'a mu of zero'; Option = @{ Mu = 0 }; Words = '*-Mu is 0*' }
        @{ Case = 'an unknown quantity'; Option = @{ Mu = 1; Quantity = 'c2' }; Words = '*c2*vx*' }
        @{ Case = 'a depth outside the box'; Option = @{ Mu = 1; Depth = 30 }; Words = '*30*' }
        @{ Case = 'negative smoothing'; Option = @{ Mu = 1; HorizontalSmoothing = -1 }; Words = '*-HorizontalSmoothing is -1*' }
        @{ Case = 'more weights than fit'; Option = @{ Mu = 1; MemoryLimit = 10MB }; Words = '*need *MB*-Depth and -Quantity*' }
    ) {
        { Invoke-SolaRlsInversion @inputs @Option } | Should -Throw $Words
    }

    It 'refuses travel times that lack a measurement' {
        { Invoke-SolaRlsInversion @inputs -Mu 1 -TravelTime (Get-SolaTravelTime tau.fits -Exclude p1_ns_14) } | Should -Throw "*'p1_ns_14'*" -ErrorId 'MeasurementMismatch,*'
    }
}

Describe 'A measurement given twice' {
    It 'changes no figure of <Method>, and brings one warning' -ForEach @(
        @{ Method = 'the Fourier method'; Invert = { param([hashtable] $Option) $target | Invoke-SolaInversion @Option } }
        @{ Method = 'the real-space method'; Invert = { param([hashtable] $Option) $target | Invoke-SolaInversion @Option -Method RealSpace -Shifts 4 } }
        @{ Method = 'least squares'; Invert = { param([hashtable] $Option) Invoke-SolaRlsInversion @Option -Quantity vx -Depth 1 } }
    ) {
        $kernel, $values = $single.Kernel, [double[, , , , ]]::new(2, 3, 16, 41, 41)
        0, 1 | ForEach-Object { [Buffer]::BlockCopy($kernel.Values.ToArray(), 0, $values, 4 * $values.Length * $_, 4 * $values.Length) }
        $twice = New-SolaKernel -Values $values -Name f_ew_8, f_ew_8 -Quantity $kernel.Quantities -Height $kernel.Heights -PixelSize $kernel.PixelSize

        $expected = & $Invert ($single + @{ Mu = 1e-7 })
        $warning, $actual = & $Invert @{ Kernel = $twice; Noise = $inputs.Noise; Mu = 1e-7 } 3>&1

        $warning | Should -BeLike '*singular*'
        $actual | Should -HaveCount 1
        Get-Difference $expected.Misfit $actual.Misfit | Should -BeLessThan 1e-6
        Get-Difference $expected.Noise $actual.Noise | Should -BeLessThan 1e-6
    }
}
